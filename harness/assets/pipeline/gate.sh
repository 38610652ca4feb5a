PATH=$PWD/.machgate/tool/bin:$PATH
out=$PWD/machgate-out kept=$PWD/.machgate/kept work=$(mktemp -d) options=() status=0
rm -rf "$out"
mkdir -p "$out" "$kept"
note() { printf '\n%s\n' "$1" >> "$work/notes.md"; }
# check_out GIT_FOLDER COMMIT FOLDER. A submodule comes from the repository that the service made for it,
# since its URL may work only with what the service set up for its own checkout.
check_out() (
  git --git-dir="$1" cat-file -e "$2^{commit}" 2>/dev/null || git --git-dir="$1" fetch -q origin "$2" || exit
  git --git-dir="$1" worktree add -q --detach "$3" "$2" && cd "$3" || exit
  { git config -z --file .gitmodules --get-regexp '^submodule\..*\.path$' || true; } |
    while IFS=$'\n' read -rd '' key path; do
      name=${key#submodule.} && own=$1/modules/${name%.path}
      commit=$(git rev-parse -q --verify "HEAD:$path") || continue
      if [ -d "$own" ]; then
        check_out "$own" "$commit" "$PWD/$path"
      else
        git submodule -q update --init --recursive -- "$path"
      fi < /dev/null || exit
    done
)
# Another checkout, whose folder has this one's name, since a case may be named after that.
copy_of() {
  local copy=$work/$2/${PWD##*/}
  check_out "$(git rev-parse --absolute-git-dir)" "$(git rev-parse "$1")" "$copy" && cd "$copy" || return
}

# The baseline is the commit that this change starts from. If its results were not kept, it is run.
# A shallow clone lacks that commit, and would pass for a project's first.
[ "$(git rev-parse --is-shallow-repository)" = false ] || git fetch -q --unshallow origin "$(git rev-parse HEAD)"
base=$(git merge-base HEAD "${BASE:-HEAD^1}" 2>/dev/null || git rev-parse -q --verify HEAD^1 || true)
if [ -n "$base" ] && [ "$(cat "$kept/commit" 2>/dev/null)" = "$base" ]; then
  options+=(--baseline "$kept/results.json")
elif [ -n "$base" ]; then
  echo "Running $base for a baseline"
  (copy_of "$base" base && sh -ec "$MACHGATE_BUILD" &&
    machgate run --strict --out "$work/baseline" -- "$MACHGATE_CASES") > "$work/log" 2>&1 || true
  if [ -f "$work/baseline/results.json" ]; then
    options+=(--baseline "$work/baseline")
  else
    tail -n 30 "$work/log"
    note "The baseline is missing: commit $base did not build, or has no cases. The log says which."
  fi
fi

if [ -n "${MACHGATE_COVERAGE_BUILD:-}" ]; then
  read -ra patterns <<< "${MACHGATE_FILES:-}"
  (copy_of HEAD counted && sh -ec "$MACHGATE_COVERAGE_BUILD" &&
    machgate coverage --strict "${patterns[@]/#/--files=}" ${base:+--since "$base"} \
      --out "$out/coverage" -- "$MACHGATE_CASES") || status=$?
  if [ -f "$out/coverage/coverage.json" ]; then
    options+=(--coverage "$out/coverage")
  else
    note "Coverage could not be measured. The log says why."
  fi
fi

[ -s "$kept/record.jsonl" ] || note "No record of earlier commits was found, so the trend starts here."
tail -n 500 "$kept/record.jsonl" > "$work/record.jsonl" 2>/dev/null || true
sh -ec "$MACHGATE_BUILD" &&
  machgate run --strict --record "$work/record.jsonl" "${options[@]}" -- "$MACHGATE_CASES" || status=$?
if [ -f "$out/results.json" ]; then
  machgate trend "$work/record.jsonl" || status=$?
  cp "$work/record.jsonl" "$out/results.json" "$kept"
  git rev-parse HEAD > "$kept/commit"
else
  note "## machgate: FAILED before any case ran. The log says why."
fi

# A solver may give its files names that an artifact cannot have, such as those with a colon.
if [ -d "$out/machgate-runs" ]; then
  tar -C "$out" -czf "$out/runs.tar.gz" --remove-files machgate-runs
fi
[ "$status" = 0 ] || printf '# This job FAILED\n\n' > "$out/job.md"
cat "$out/summary.md" "$work/notes.md" "$out/coverage/summary.md" >> "$out/job.md" 2>/dev/null || true
exit "$status"
