"""The notations of places and times that only files hold."""
