"""Terms, degrees, places, times, units, quantities and statements, as plain values."""
