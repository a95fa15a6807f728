"""physics/step_up"""
