# The install step, with an install from the checkout and one from git too.
EVERY_INSTALL=1 bash -euo pipefail .ci/steps/install.sh
