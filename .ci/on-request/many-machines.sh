# The recipes of docs/many-machines.md for SSH and for Slurm, as the page prints them but with 4 shards
# of a small experiment. Each merge must equal the unsharded run.
#
# It needs root. The daemons are its own, with keys made here, and live in namespaces whose only
# network is loopback and whose processes all end with this script.
if [ "${1:-}" != inside ]; then
    need parallel parallel
    need rsync rsync
    need ip iproute2
    need ssh openssh-client
    need /usr/sbin/sshd openssh-server
    need /usr/sbin/slurmctld slurmctld slurmd slurm-client munge
    exec unshare --net --uts --pid --mount-proc --kill-child bash -euo pipefail "$0" inside
fi
hostname localhost
ip link set lo up
# Slurm's look-ups find nothing on a machine whose only address is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
mount -t tmpfs none /run
page=$PWD/docs/many-machines.md
cd "$SCRATCH"
trap '[ $? = 0 ] || tail -n 15 "$SCRATCH"/*.log' EXIT

mkdir bin
cat >bin/lapcheck <<SCRIPT
#!/bin/sh
[ "\$1" = experiment ] && set -- "\$@" --quick --sizes 100
exec "$LAPCHECK" "\$@"
SCRIPT
chmod +x bin/lapcheck
export PATH="$SCRATCH/bin:$PATH"

recipe() { sed -n "/^## $1/,/^\`\`\`\$/p" "$page" | sed '1,/^```sh$/d; $d; s/32/4/g'; }

# within SECONDS COMMAND...: tries the command until it passes.
within() {
    local end=$((SECONDS + $1))
    until "${@:2}" >/dev/null 2>&1; do
        [ $SECONDS -lt $end ] || { echo "timed out: ${*:2}" >&2; return 1; }
        sleep 0.5
    done
}

# The runs and their counts, without what depends on the clock.
runs() {
    python3 -c '
import csv, sys
rows = list(csv.DictReader(open(sys.argv[1] + "/results.csv")))
assert len(rows) > 4
for row in rows:
    print(*(value for key, value in row.items() if "seconds" not in key and "bytes" not in key))' "$1" | sort
}
lapcheck experiment --out unsharded >/dev/null
runs unsharded >expected

mkdir /run/sshd remote ssh
ssh-keygen -q -t ed25519 -N '' -f host-key
ssh-keygen -q -t ed25519 -N '' -f user-key
cat >sshd.conf <<CONF
ListenAddress 127.0.0.1:2222
HostKey $SCRATCH/host-key
AuthorizedKeysFile $SCRATCH/user-key.pub
AuthenticationMethods publickey
StrictModes no
UsePAM yes
PidFile none
ForceCommand cd $SCRATCH/remote && HOME=$SCRATCH/remote PATH=$SCRATCH/bin:/usr/bin:/bin bash -c "\$SSH_ORIGINAL_COMMAND"
CONF
echo "[127.0.0.1]:2222 $(cat host-key.pub)" >known-hosts
cat >ssh.conf <<CONF
HostName 127.0.0.1
Port 2222
IdentityFile $SCRATCH/user-key
IdentitiesOnly yes
UserKnownHostsFile $SCRATCH/known-hosts
BatchMode yes
CONF
/usr/sbin/sshd -f "$SCRATCH/sshd.conf" -E "$SCRATCH/sshd.log"
export PARALLEL_SSH="ssh -F $SCRATCH/ssh.conf" PARALLEL_HOME="$SCRATCH/.parallel"
within 30 $PARALLEL_SSH one true
(cd ssh && printf 'one\ntwo\n' >hosts.txt && recipe 'GNU parallel, on several' | timeout 600 bash -e >../parallel.log)
[ -d remote/shard-4 ]
runs ssh/whole | diff expected -
echo "GNU parallel over SSH: four shards equal the whole run"

mkdir /run/munge state spool slurm
(umask 077 && head -c 128 /dev/urandom >/run/munge/key)
/usr/sbin/munged --key-file /run/munge/key --log-file /run/munge/log --seed-file /run/munge/seed
export SLURM_CONF=$SCRATCH/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=lapcheck
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
StateSaveLocation=$SCRATCH/state
SlurmdSpoolDir=$SCRATCH/spool
SlurmctldLogFile=$SCRATCH/slurmctld.log
SlurmdLogFile=$SCRATCH/slurmd.log
ProctrackType=proctrack/linuxproc
MailProg=/bin/true
NodeName=localhost NodeAddr=127.0.0.1 CPUs=1
PartitionName=all Nodes=localhost Default=YES
CONF
/usr/sbin/slurmctld
/usr/sbin/slurmd
within 60 sh -c 'sinfo --noheader --format %t | grep -x idle'
(cd slurm && recipe 'A Slurm array' | bash -e)
within 300 sh -c 'queue=$(squeue --noheader) && [ -z "$queue" ]'
runs slurm/whole | diff expected -
echo "Slurm: an array of four shards equals the whole run"
