#!/usr/bin/env bash
# Regenerates the committed experiments: results/NAME/ from each results/plans/NAME.toml, and
# results/lemmas/. Give names to regenerate only those. The rows hold times, so use a quiet machine.
set -euo pipefail
cd "$(dirname "$0")/.."

names=("$@")
if [ ${#names[@]} -eq 0 ]; then
    for plan in results/plans/*.toml; do
        names+=("$(basename "$plan" .toml)")
    done
    names+=(lemmas)
fi
for name in "${names[@]}"; do
    if [[ $name == */* ]] || { [ "$name" != lemmas ] && [ ! -f "results/plans/$name.toml" ]; }; then
        echo "error: there is no experiment \"$name\"" >&2
        echo "  name a plan in results/plans/, without its .toml, or lemmas" >&2
        exit 2
    fi
done

# THROUGHPUT_LAB names a binary to use instead of building one.
if [ -z "${THROUGHPUT_LAB:-}" ]; then
    cargo build --release --locked
    THROUGHPUT_LAB=${CARGO_TARGET_DIR:-target}/release/throughput-lab
fi

# Each folder is made afresh and then moved in, so that no old row is reused and a failure loses nothing.
mkdir -p results/runs
fresh=$(mktemp -d results/runs/fresh.XXXXXX)
trap 'rm -rf "$fresh"' EXIT
for name in "${names[@]}"; do
    echo "== $name"
    if [ "$name" = lemmas ]; then
        "$THROUGHPUT_LAB" lemmas --out "$fresh/$name"
    else
        "$THROUGHPUT_LAB" sweep --config "results/plans/$name.toml" --out "$fresh/$name"
    fi
    rm -rf "results/$name"
    mv "$fresh/$name" "results/$name"
done
echo "done in $SECONDS s"
