# Runs one point. A signal makes it write a checkpoint; the job is then queued again.
# shellcheck shell=bash disable=SC2154 # the lines above this part set the variables
printf '%s: point %s\n' "$title" "$SLURM_ARRAY_TASK_ID"
"$kilndem" study "$study" -o "$results" --index "$SLURM_ARRAY_TASK_ID" \
  --device "$device" --precision "$precision" &
point=$!
trap 'kill -TERM "$point"' TERM USR1
while kill -0 "$point" 2>/dev/null; do wait "$point"; done
wait "$point"
status=$?
# A job that was cancelled, or that Slurm is already queueing again, is no longer RUNNING.
job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
if [ "$status" -eq 143 ] && [ "$(squeue -h -j "$job" -o %T)" = RUNNING ]; then
  scontrol requeue "$job"
fi
exit "$status"
