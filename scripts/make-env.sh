#!/bin/sh
# Writes new random secrets to .env in the current folder, for docker-compose.yml or a Kubernetes Secret.
set -eu
if [ -e .env ]; then
  echo '.env exists and was left as it is: new secrets would lock you out of your data.' >&2
  exit 1
fi
umask 077
for name in POSTGRES_PASSWORD REDIS_PASSWORD GRAFANA_PASSWORD LONGLINE_SECRET_KEY LONGLINE_API_KEYS LONGLINE_WORKER_KEYS; do
  # Hexadecimal, so that a password can stand in a URL.
  echo "$name=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')"
done >.env
echo 'Wrote .env. Keep a copy with your backups.' >&2
