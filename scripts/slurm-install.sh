#!/bin/sh
# Installs what the Slurm tests need. Debian starts a package's daemon and enables it at boot, so
# this undoes both for the packages that it adds. A Slurm that was there before is left alone.
set -eu

PATH=$PATH:/usr/sbin
need=$(dirname "$0")/need.sh
added=
for daemon in slurmd slurmctld munge; do
    command -v "$daemon" >/dev/null || added="$added $daemon"
done

quiet_added() {
    if [ "$(id -u)" = 0 ]; then sudo=; else sudo=sudo; fi
    for daemon in $added; do
        command -v "$daemon" >/dev/null || continue
        $sudo update-rc.d "$daemon" disable >&2
        $sudo service "$daemon" stop >&2 || true
    done
}
trap quiet_added EXIT

[ -z "$added" ] || "$need" - $added slurm-client
"$need" sbatch slurm-client
