import sys

from avatar_gaze.cli.main import main

sys.exit(main())
