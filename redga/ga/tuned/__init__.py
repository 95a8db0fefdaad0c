"""The memetic GA and the scorer for problems that leave some parts' reliabilities open.

These are kernels of their own, so that other problems pay nothing for them, in compiling or in running.
"""
