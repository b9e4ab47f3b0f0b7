#!/bin/sh
trap 'exit 143' TERM # which process 1 would otherwise ignore
# The image's kernels are copied, because a mounted cache folder would hide them, and because
# another processor has to add its own beside them.
mkdir -p "$NCPS_CACHE_DIR" && cp -Rn /opt/ncps/kernels "$NCPS_CACHE_DIR" ||
    echo "NCPS_CACHE_DIR ($NCPS_CACHE_DIR) cannot be written, so every start will be slow." >&2
exec "$@"
