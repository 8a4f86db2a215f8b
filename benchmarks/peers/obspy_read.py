"""FILE...: read them with ObsPy, and nothing more."""

import sys

import obspy

streams = [obspy.read(name) for name in sys.argv[1:]]
