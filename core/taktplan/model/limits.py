"""The sizes above which Taktplan refuses at once."""

FILE_BYTES = 50 * 10**6
UNPACKED_BYTES = 200 * 10**6
STEPS = 50_000
ROUTES = 2_000
SHOP_MACHINES = 500
LOOP_TIME_STEPS = 10**7
THREADS = 256
