import sys

from tpc_core.cli import main

sys.exit(main())
