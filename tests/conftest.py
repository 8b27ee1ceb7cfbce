from hypothesis import settings

# Property tests draw the same cases on every run.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
