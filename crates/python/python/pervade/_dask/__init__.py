"""Pervade's calls on Dask arrays.

``calculation`` turns a call into layers of tasks, ``domain`` finds the dtype to declare,
``chunks`` lines the arguments up, and ``tasks`` is what the workers run.
"""

from .calculation import Calculation

__all__ = ["Calculation"]
