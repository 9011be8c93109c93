"""PhysioNet's WFDB format, after the WFDB Applications Guide's header(5) and signal(5).

The wfdb package is not used here: it is slow to import, rejects some published headers, and
cannot open a signal file that is cut short. The tests hold this reader to its samples.
"""
