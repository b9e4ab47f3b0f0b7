"""How kernels are compiled, cached, vectorised, shared between threads and cancelled."""
