"""Terms, degrees, places, times, quantities and statements, as plain values."""
