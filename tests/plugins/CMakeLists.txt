# Algorithms for the tests of what users write; those in Python are loaded from here.
disperse_plugins(tests/plugins)
