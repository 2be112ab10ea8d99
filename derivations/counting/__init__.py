"""Counting processes: renewals, and minimal repairs in service time and in calendar time."""

from wearout.derivations.counting.renewal_forms import closed_renewal

__all__ = ["closed_renewal"]
