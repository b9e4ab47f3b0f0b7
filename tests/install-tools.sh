#!/bin/sh
# Installs what the tests need and pip cannot give: a Chromium and, if it can, Redis.
# Given a Python that has Playwright, it falls back on Playwright's own Chromium.
# Given --browsers, it installs Debian's Firefox and WebKit instead.
set -eu
python=${1:-}

has() { command -v "$1" >/dev/null; }

has_chromium() {
    has chromium-headless-shell || has chromium || has chromium-browser || has google-chrome
}

system_install() {
    if has brew; then
        brew install redis
    elif has apt-get; then
        sudo=
        [ "$(id -u)" = 0 ] || sudo="sudo -n"
        $sudo apt-get update -qq &&
            $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null
    else
        false
    fi
}

if [ "$python" = --browsers ]; then
    has firefox-esr && has WebKitWebDriver && has xvfb-run && has xauth && exit
    grep -qsx ID=debian /etc/os-release && system_install firefox-esr webkit2gtk-driver xvfb xauth && exit
    echo "This needs Debian's firefox-esr, webkit2gtk-driver, xvfb and xauth." >&2
    exit 1
fi

set --
has redis-server || set -- redis-server
# Ubuntu's package is a snap, which Playwright cannot drive.
if ! has_chromium && grep -qsx ID=debian /etc/os-release; then
    set -- "$@" chromium-headless-shell
fi
[ $# = 0 ] || system_install "$@" || true

has redis-server ||
    echo "redis-server could not be installed, so the Celery tests cannot run." >&2
if [ -n "$python" ] && ! has_chromium; then
    "$python" -m playwright install --with-deps chromium || "$python" -m playwright install chromium
fi
