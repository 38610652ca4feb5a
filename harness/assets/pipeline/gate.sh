PATH=$PWD/.machgate/tool/bin:$PATH
out=$PWD/machgate-out kept=$PWD/.machgate/kept work=$(mktemp -d) options=() status=0
rm -rf "$out"
mkdir -p "$out" "$kept" .machgate/builds
echo '*' > .machgate/.gitignore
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
base=$(git merge-base HEAD "${MACHGATE_BASE:-HEAD^1}" 2>/dev/null || git rev-parse -q --verify HEAD^1 || true)
if [ -n "$base" ] && [ "$(cat "$kept/commit" 2>/dev/null)" = "$base" ]; then
  options+=(--baseline "$kept/results.json")
elif [ -n "$base" ]; then
  echo "Running $base for a baseline"
  # A build whose source is this checkout, as by a variable of the service, takes the other one.
  top=$(pwd -P)
  (copy_of "$base" base && sh -ec "$MACHGATE_BUILD" &&
    machgate run --strict --out "$work/baseline" --replace-source "$top" --replace-source "$(pwd -P)" \
      -- "$MACHGATE_CASES") > "$work/log" 2>&1 || true
  if [ -f "$work/baseline/results.json" ]; then
    ! grep -q '"failed_build":' "$work/baseline/results.json" ||
      note "A build of the cases failed in commit $base, so the baseline lacks their values."
    options+=(--baseline "$work/baseline")
  else
    tail -n 30 "$work/log"
    note "The baseline is missing: commit $base did not build, or has no cases. The log says which."
  fi
fi

# The cases' builds are cached as one archive, which keeps their files' times whatever the service does.
# machgate sees a change of any file that a build used. It does not see what -march=native meant, so the archive
# serves only the same kind of processor. A job with a MACHGATE_BUILD keeps none.
machine=$(grep -m 1 -E '^(flags|Features)' /proc/cpuinfo | sha256sum || true)
archive=.machgate/builds/${machine%% *}.tar
rm -rf machgate-builds
if [ -z "$MACHGATE_BUILD" ] && [ -f "$archive" ]; then
  tar -xpf "$archive" || rm -rf machgate-builds
fi

# machgate instruments the cases' builds itself. Any other could spoil the ordinary one, so it gets a checkout.
build_for_coverage() {
  [ "$MACHGATE_COVERAGE_BUILD" = cases ] || { copy_of HEAD counted && sh -ec "$MACHGATE_COVERAGE_BUILD"; }
}
if [ -n "${MACHGATE_COVERAGE_BUILD:-}" ]; then
  read -ra patterns <<< "${MACHGATE_FILES:-}"
  (build_for_coverage &&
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

# Each build that this job used has a lock, and the archive has none. So a build that no case needs drops out.
if [ -z "$MACHGATE_BUILD" ] && [ -d machgate-builds ]; then
  rm -f .machgate/builds/*.tar
  find machgate-builds -name copy -prune -o -name .machgate-lock -printf '%h\0' |
    tar --format=posix --exclude=.machgate-lock --null -T - -cf "$archive" || rm -f "$archive"
fi

# A solver may give its files names that an artifact cannot have, such as those with a colon.
if [ -d "$out/machgate-runs" ]; then
  tar -C "$out" -czf "$out/runs.tar.gz" --remove-files machgate-runs
fi
[ "$status" = 0 ] || printf '# This job FAILED\n\n' > "$out/job.md"
cat "$out/summary.md" "$work/notes.md" "$out/coverage/summary.md" >> "$out/job.md" 2>/dev/null || true
exit "$status"
