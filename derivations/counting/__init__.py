"""Counting processes: renewals, and minimal repairs in service time and in calendar time."""
