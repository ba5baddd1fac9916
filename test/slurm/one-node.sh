#!/usr/bin/env bash
# Runs laborlab against a real Slurm of one node, which it starts in a scratch folder and in a network namespace of its
# own, and stops again. It needs root, a build, and Debian's munge, slurmctld, slurmd, slurm-client and iproute2.
set -euo pipefail

if [ "${1-}" != --inside ]; then
  for program in munged mungekey slurmctld slurmd sbatch unshare ip; do
    command -v "$program" >/dev/null || {
      echo "There is no $program. Run: apt-get install munge slurmctld slurmd slurm-client iproute2" >&2
      exit 2
    }
  done
  exec unshare --net bash "$0" --inside
fi

project=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
chmod 755 "$scratch"
daemons=()
waiter=

stop() {
  [ -z "$waiter" ] || kill "$waiter" 2>/dev/null || true
  if [ ${#daemons[@]} -gt 0 ]; then
    timeout 20 scancel --partition=short 2>/dev/null || true
    for _ in $(seq 40); do [ -n "$(timeout 5 squeue --noheader 2>/dev/null)" ] && sleep 0.5 || break; done
    kill "${daemons[@]}" 2>/dev/null || true
    wait "${daemons[@]}" 2>/dev/null || true
  fi
  rm -rf "$scratch"
}
trap stop EXIT

fail() {
  echo "FAILED: $1" >&2
  tail -n 15 "$scratch"/*.log >&2
  exit 1
}

# Waits up to three minutes for a command to succeed.
until_true() {
  for _ in $(seq 1800); do "$@" >/dev/null 2>&1 && return || sleep 0.1; done
  fail "waited in vain for: $*"
}

start_slurm() {
  ip link set lo up
  ip address add 127.0.0.2/8 dev lo # Address look-up fails with 127.0.0.1 alone.
  mkdir "$scratch/state" "$scratch/spool"
  mungekey --create --keyfile="$scratch/munge.key"
  munged --foreground --force --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" \
    --pid-file="$scratch/munge.pid" --seed-file="$scratch/munge.seed" >"$scratch/munged.log" 2>&1 &
  daemons+=($!)
  export SLURM_CONF=$scratch/slurm.conf
  cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=short Nodes=node MaxTime=60 State=UP
CONF
  until_true test -S "$scratch/munge.socket"
  slurmctld -D >"$scratch/slurmctld.log" 2>&1 &
  daemons+=($!)
  slurmd -D -N node >"$scratch/slurmd.log" 2>&1 &
  daemons+=($!)
  until_true sh -c 'sinfo --noheader --format=%t | grep -qx idle'
}

laborlab=(node "$project/dist/cli/main.js")
slurm=(--slurm-partition short --slurm-account treasury --slurm-time 20 --slurm-memory 1G)
log=$scratch/laborlab.log

start_slurm
# A name that a careless script, or Slurm's own patterns, would trip over.
study=$scratch/$'it\'s "my" $HOME `pwd` %j \\ and\na line'
mkdir "$study"
cd "$study"
cp "$project/data/psid-1975.csv" "$project"/estimations/psid-1975/taxes/*.yaml .
cat >wives.yaml <<'SPEC'
model: job-choice
data: { file: psid-1975.csv }
variables: { children: youngkids + oldkids }
workers:
  wife:
    hours: hours
    wage: wage
    impute_wage:
      covariates: [education, experience]
      selection_covariates: [education, experience, youngkids, age]
      for: everyone
    offers: { points: [0, 500, 1000, 1500, 2000, 2500] }
  husband: { hours: hhours, wage: hwage, fixed: true }
nonlabor_income: max(0, fincome - hours * wage - hhours * hwage)
tax_system: us-1975.yaml
utility: { form: translog, shifters: { wife: [youngkids] }, terms: [wife.hours > 0] }
SPEC

echo "A bootstrap, with one task killed midway"
"${laborlab[@]}" estimate wives.yaml --bootstrap 240 --out local.json >/dev/null 2>"$log" || fail "the local run"
"${laborlab[@]}" estimate wives.yaml --bootstrap 240 --out array.json --slurm-tasks 2 "${slurm[@]}" >/dev/null 2>"$log" &
waiter=$!
# Three files: each task has saved its first replicate at once, or one is well under way.
until_true sh -c '[ "$(ls array.json.checkpoint/replicate.part | wc -l)" -ge 3 ]'
until_true grep -q "as process" array.json.checkpoint/slurm-replicate.part/task-1.log
kill -9 "$(sed -n 's/.* as process \([0-9]*\),.*/\1/p' array.json.checkpoint/slurm-replicate.part/task-1.log)"
scontrol show job >"$scratch/jobs.txt"
for setting in Partition=short Account=treasury TimeLimit=00:20:00 MinMemoryNode=1G; do
  grep -q "$setting" "$scratch/jobs.txt" || fail "Slurm was not told $setting"
done
wait "$waiter" || fail "the run on Slurm"
grep -E "^(Submitted|Resubmitted)" "$log"
grep -q "^Resubmitted the missing [0-9]* replicates\? in 1 task " "$log" || fail "not just the killed task was resubmitted"
cmp local.json array.json || fail "the fits differ"
[ ! -e array.json.checkpoint ] || fail "the checkpoint was left behind"

echo "A multistart, with the waiting command killed and run again"
(cat wives.yaml && echo "starts: 12") >starts.yaml
"${laborlab[@]}" estimate starts.yaml --out local-starts.json >/dev/null 2>"$log" || fail "the local run"
again=("${laborlab[@]}" estimate starts.yaml --out array-starts.json --slurm-tasks 3 "${slurm[@]}")
scontrol update PartitionName=short State=DOWN # Keeps the tasks in the queue meanwhile.
"${again[@]}" >/dev/null 2>"$log" &
waiter=$!
until_true grep -q "^Submitted" "$log"
kill -9 "$waiter"
wait "$waiter" 2>/dev/null || true
"${again[@]}" >/dev/null 2>"$log" &
waiter=$!
until_true grep "^Waiting for the tasks" "$log"
scontrol update PartitionName=short State=UP
wait "$waiter" || fail "the second run on Slurm"
! grep -qi "submitted" "$log" || fail "tasks were submitted twice"
cmp local-starts.json array-starts.json || fail "the fits differ"

echo "A sweep, with intervals from the replicates"
sweep=("${laborlab[@]}" simulate local.json --sweep rate_scale=0.5:1.5:5 --intervals 10 --json)
"${sweep[@]}" >local-sweep.json 2>"$log" || fail "the local sweep"
"${sweep[@]}" --slurm-tasks 2 "${slurm[@]}" >array-sweep.json 2>"$log" || fail "the sweep on Slurm"
grep "^Submitted" "$log" || fail "nothing was submitted"
cmp local-sweep.json array-sweep.json || fail "the sweeps differ"

echo "An array that is cancelled while it waits, and one that is cancelled while it runs"
cancelled=("${laborlab[@]}" estimate wives.yaml --bootstrap 2000 --out cancelled.json --slurm-tasks 2 "${slurm[@]}")
task_log=cancelled.json.checkpoint/slurm-replicate.part/task-0.log
for partition in DOWN UP; do
  scontrol update PartitionName=short State=$partition
  : >"$log"
  SBATCH_WAIT=1 "${cancelled[@]}" >/dev/null 2>"$log" &
  waiter=$!
  until_true grep "^Submitted" "$log"
  [ $partition = DOWN ] || until_true grep "as process" "$task_log"
  scancel "$(sed -n 's/^Submitted .* as Slurm job \([0-9]*\).*/\1/p' "$log")"
  status=0
  wait "$waiter" || status=$?
  [ "$status" = 2 ] && grep "were cancelled" "$log" || fail "the cancellation was not reported"
  ! grep -q "^Resubmitted" "$log" || fail "cancelled tasks were submitted again"
done
grep "CANCELLED AT" "$task_log" || fail "Slurm's own message is not in the task's log"

echo "A partition that does not exist"
status=0
"${laborlab[@]}" estimate starts.yaml --slurm-partition nowhere >/dev/null 2>"$log" || status=$?
[ "$status" = 2 ] && grep -i "invalid partition" "$log" || fail "it was not refused as bad input"

waiter=
echo "Passed on $(sbatch --version)."
