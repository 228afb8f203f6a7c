#!/usr/bin/env bash
# Finds simbench, runs the gate, and adds its findings to the job's summary. action.yml describes the inputs.
set -euo pipefail

fail() {
  echo "simbench gate: $1" | tee -a "${GITHUB_STEP_SUMMARY:-/dev/null}" >&2 || true
  exit 2
}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
home=$(cd "$(dirname "$0")/../../.." && pwd)

checksum() {
  if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi <"$1" | cut -d ' ' -f 1
}

# unpack sets simbench to the command in the archive.
unpack() {
  local archive=$GATE_ARCHIVE
  if [[ $archive == *://* ]]; then
    [ -n "${GATE_SHA256:-}" ] || fail "an archive from a URL needs the input sha256; copy it from SHA256SUMS"
    archive=$work/download
    curl --fail --silent --show-error --location --output "$archive" --url "$GATE_ARCHIVE" ||
      fail "cannot download $GATE_ARCHIVE"
  fi
  [ -f "$archive" ] || fail "there is no file $archive; check its name, and that an earlier step checks it out"
  if [ -n "${GATE_SHA256:-}" ] && [ "$(checksum "$archive")" != "$GATE_SHA256" ]; then
    fail "$GATE_ARCHIVE does not have the checksum $GATE_SHA256"
  fi
  mkdir "$work/unpacked"
  if [ "$(head -c 2 "$archive")" = PK ]; then
    unzip -q "$archive" -d "$work/unpacked"
  else
    tar -xz -C "$work/unpacked" <"$archive"
  fi || fail "$GATE_ARCHIVE is no release archive of simbench"
  simbench=$(find "$work/unpacked" -type f \( -name simbench -o -name simbench.exe \))
  [ -n "$simbench" ] || fail "$GATE_ARCHIVE does not hold the command simbench"
}

if [ -z "${GATE_SCENARIO:-}" ] || [ -z "${GATE_BASELINE:-}" ]; then
  fail "give both the inputs scenario and baseline"
fi
arguments=(--baseline "$GATE_BASELINE" --format markdown)
case ${GATE_ALLOW_SCRIPTS:-false} in
  true) arguments+=(--allow-scripts) ;;
  false) ;;
  *) fail "allow-scripts must be true or false" ;;
esac
[ -z "${GATE_JUNIT:-}" ] || arguments+=(--junit "$GATE_JUNIT")
while read -r argument; do
  [ -z "$argument" ] || arguments+=("$argument")
done <<<"${GATE_ARGUMENTS:-}"

if [ -n "${GATE_ARCHIVE:-}" ]; then
  unpack
elif command -v simbench >/dev/null; then
  simbench=simbench
elif [ -f "$home/simbench" ] && [ -f "$home/VERSION" ]; then
  simbench=$home/simbench
elif [ -d "$home/cmd/simbench" ] && command -v go >/dev/null; then
  simbench=$work/simbench$(go env GOEXE)
  go build -C "$home" -o "$simbench" ./cmd/simbench || fail "cannot build simbench"
else
  fail "simbench is not installed; give the input archive, or install its wheel in an earlier step"
fi

"$simbench" check "${arguments[@]}" -- "$GATE_SCENARIO" | tee -a "${GITHUB_STEP_SUMMARY:-/dev/null}" || {
  status=$?
  [ "$status" -ne 2 ] || fail "no comparison could be made; the step's log says why"
  exit "$status"
}
