"""The simulation studies of Xu, Wen and Feng, run on this estimator, and the Lab."""
