"""The finance: pure functions on NumPy and pandas, with frozen results."""
