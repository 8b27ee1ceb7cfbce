"""Examples and icons that ship with Taktplan."""
