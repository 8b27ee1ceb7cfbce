"""Count timetables exactly, and fetch the k-th, without listing them."""
