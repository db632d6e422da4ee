"""Reads the features of GeoJSON and other GIS files."""
