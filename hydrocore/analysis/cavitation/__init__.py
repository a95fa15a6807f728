"""analysis/cavitation"""
