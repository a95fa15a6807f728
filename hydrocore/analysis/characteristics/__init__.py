"""analysis/characteristics"""
