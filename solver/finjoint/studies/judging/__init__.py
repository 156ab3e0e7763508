"""Accept, reject or undecided, from uncertain inputs and limits on the results.

Start at `verdict.py`, which tells how one tube's verdict is reached. `lot.py` applies it to each
row of an inspection, and `judge.py` is the public entry to both.
"""
