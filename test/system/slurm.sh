#!/bin/bash
# Runs a command beside a one-node Slurm, in the current folder. It must start in a network namespace of its own.
set -euo pipefail
state=$(mktemp -d)
chmod 755 "$state"
mkdir "$state/spool"
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$state"' EXIT
ip link set lo up
ip addr add 127.0.0.2/8 dev lo

head -c 1024 /dev/urandom >"$state/key"
chmod 600 "$state/key"
munged -F --force --key-file "$state/key" --socket "$state/munge" --pid-file "$state/munge.pid" --seed-file "$state/seed" >"$state/munge.log" 2>&1 &
until [ -S "$state/munge" ]; do sleep 0.1; done

export SLURM_CONF="$state/slurm.conf"
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$state/munge
StateSaveLocation=$state
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/controller.pid
SlurmdPidFile=$state/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
ReturnToService=2
NodeName=n1 NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=n1 Default=YES
CONF
slurmctld -D >"$state/controller.log" 2>&1 &
slurmd -D -N n1 >"$state/node.log" 2>&1 &
for _ in $(seq 60); do
  if sinfo --noheader --format=%T 2>/dev/null | grep -qx idle; then
    "$@"
    exit
  fi
  sleep 0.5
done
tail "$state"/*.log >&2
exit 1
