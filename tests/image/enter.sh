#!/bin/sh
# enter.sh ROOT CACHE USER NAME=VALUE... COMMAND...: the mounts of `docker run --read-only`.
# Only for `unshare --mount --pid --fork`, in which they vanish with the command.
set -eu
[ $$ = 1 ]
root=$1 cache=$2 user=$3
shift 3
mount --bind "$root" "$root"
mount -o remount,bind,ro "$root"
mount --bind "$cache" "$root/cache"
mount -t proc proc "$root/proc"
mount -t tmpfs -o mode=755 tmpfs "$root/dev"
for device in null zero random urandom; do
    touch "$root/dev/$device"
    mount --bind "/dev/$device" "$root/dev/$device"
done
mkdir -m 1777 "$root/dev/shm"
exec chroot --userspec="$user:0" "$root" env -i "$@"
