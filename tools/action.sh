#!/usr/bin/env bash
# The steps of action.yml: action.sh prepare | install | validate
set -euo pipefail
source_tree=$(cd "$(dirname "$0")/.." && pwd)
home=$RUNNER_TEMP/pyvalidation

refuse() {
    echo "::error title=pyvalidation::$1"
    exit 2
}

prepare() {
    local packages=(libvulkan1 binutils libstdc++6 python3-venv libpython3-dev) # the last brings the shared library
    [ "$(uname)" = Linux ] || refuse "the layer runs on Linux only"
    case ${LAVAPIPE,,} in
    true) packages+=(mesa-vulkan-drivers) ;;
    false | "") ;;
    *) refuse "lavapipe must be true or false" ;;
    esac
    sh "$source_tree/tools/install-packages.sh" "${packages[@]}"

    # A wheel built here serves every Python, but only this processor and C library.
    local sources
    sources=$(cd "$source_tree" && find layer vuids tools pyproject.toml VkLayer_pyvalidation.json -type f -print0 |
        sort -z | xargs -0 sha256sum | sha256sum)
    mkdir -p "$home/wheels"
    {
        echo "key=pyvalidation-$(uname -m)-$(getconf GNU_LIBC_VERSION | tr ' ' -)-${sources:0:32}"
        echo "wheels=$home/wheels"
        echo "reports=$(mktemp -d "$home/reports-XXXXXX")"
    } >>"$GITHUB_OUTPUT"
}

install() {
    python3 -m venv "$home/venv"
    if [ -z "$WHEEL" ] && ! compgen -G "$home/wheels/*.whl" >/dev/null; then
        sh "$source_tree/tools/install-packages.sh" gcc libc6-dev
        "$home/venv/bin/pip" wheel --quiet --no-deps --wheel-dir "$home/wheels" "$source_tree"
    fi
    "$home/venv/bin/pip" install --quiet "${WHEEL:-$(echo "$home"/wheels/*.whl)}"
    # Later steps get our command, and keep their own Python.
    mkdir -p "$home/bin"
    ln -sf "$home/venv/bin/pyvalidation" "$home/bin/"
    echo "$home/bin" >>"$GITHUB_PATH"
    "$home/bin/pyvalidation" doctor
}

validate() {
    [[ $PYVALIDATION_COMMAND = *[![:space:]]* ]] || refuse "the input 'run' is empty"
    local report=$PYVALIDATION_REPORTS/report words options
    words=$(xargs -r printf '%s\n' <<<"$PYVALIDATION_OPTIONS") || refuse "the input 'options' has an unmatched quote"
    mapfile -t options < <(printf %s "$words")
    exec "$home/bin/pyvalidation" run --html "$report.html" --json "$report.json" --sarif "$report.sarif" \
        --junit "$report.xml" "${options[@]}" -- bash -eo pipefail -c "$PYVALIDATION_COMMAND"
}

"$1"
