"""Parses and checks the kernel language, and links a model with the routines that it uses."""
