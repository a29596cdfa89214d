# Runs every point that falls to this task: its own number, and each $tasks further on. A signal makes
# the point write a checkpoint; the job is then queued again, and passes over what has finished.
# shellcheck shell=bash disable=SC2154 # the lines above this part set the variables
status=0
stopped=
trap 'stopped=yes; kill -TERM "$point"' TERM USR1
for ((index = SLURM_ARRAY_TASK_ID; index < points; index += tasks)); do
  if [ -n "$stopped" ]; then
    status=143
    break
  fi
  printf '%s: point %s\n' "$title" "$index"
  "$kilndem" study "$study" -o "$results" --index "$index" \
    --device "$device" --precision "$precision" &
  point=$!
  while kill -0 "$point" 2>/dev/null; do wait "$point"; done
  wait "$point" || status=$?
  [ "$status" -ne 143 ] || break
done
# A job that was cancelled, or that Slurm is already queueing again, is no longer RUNNING.
job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
if [ "$status" -eq 143 ] && [ "$(squeue -h -j "$job" -o %T)" = RUNNING ]; then
  scontrol requeue "$job"
fi
exit "$status"
