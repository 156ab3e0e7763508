"""Accept, reject or undecided, from uncertain inputs and limits on the results."""
