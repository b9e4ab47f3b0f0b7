# Any Debian-like image with python3 (3.15 or later) and its venv module will do.
ARG BASE=python:3.15-slim-trixie

FROM ${BASE} AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
COPY requirements.txt .
RUN python3 -m venv /opt/ncps && /opt/ncps/bin/pip install --only-binary :all: -r requirements.txt
COPY pyproject.toml setup.py _ncps_launch.py README.md ./
COPY ncps_core ncps_core
COPY components components
COPY assets assets
COPY docs docs
WORKDIR /opt/ncps
COPY docker-entrypoint.sh bin/
# Compiled after the install, since numba files a kernel under the path of its source.
RUN bin/pip install --no-deps --no-build-isolation /source \
    && NCPS_CACHE_DIR=/opt/ncps bin/python -c \
        "from ncps_core import families as f, frontend; frontend.warm_up(print, families=f.FAMILIES)" \
    && chmod -R a+rX kernels && chmod 755 bin/docker-entrypoint.sh

FROM ${BASE}
COPY --from=build /opt/ncps /opt/ncps
# Group 0 lets a platform that picks its own user id write the cache.
RUN useradd --uid 10001 --gid 0 --no-create-home --no-log-init ncps \
    && install -d -o 10001 -g 0 -m 770 /cache
ENV PATH=/opt/ncps/bin:$PATH NCPS_HOST=0.0.0.0 NCPS_CACHE_DIR=/cache PYTHONUNBUFFERED=1
USER 10001
VOLUME /cache
EXPOSE 8050
# The start period allows for a processor unlike the build's, where the kernels compile again.
HEALTHCHECK --interval=15s --timeout=5s --start-period=120s \
    CMD ["python", "-c", "import http.client as h, os; p = os.environ.get('NCPS_PORT', '').strip(); c = h.HTTPConnection('127.0.0.1', int(p) if p.isdigit() else 8050, timeout=4); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["docker-entrypoint.sh"]
CMD ["ncps-dashboard"]
