FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/epidash
COPY requirements.txt /src/
RUN /opt/epidash/bin/pip install --no-cache-dir --requirement /src/requirements.txt
COPY pyproject.toml README.md /src/
COPY assets /src/assets
COPY epidash /src/epidash
# Kernels are compiled for a generic processor, so that they load on any host.
RUN /opt/epidash/bin/pip install --no-cache-dir --no-deps /src \
    && NUMBA_CPU_NAME=generic NUMBA_CACHE_DIR=/opt/epidash/kernels \
       /opt/epidash/bin/python -c "from epidash.web.app import create_app; create_app()"

FROM python:3.11-slim-bookworm
COPY --from=build /opt/epidash /opt/epidash
RUN useradd --uid 10001 --no-create-home epidash && install --directory --owner 10001 /data
ENV PATH=/opt/epidash/bin:$PATH \
    PORT=8050 \
    EPIDASH_HOST=0.0.0.0 \
    EPIDASH_DATA_DIR=/data \
    NUMBA_CPU_NAME=generic \
    NUMBA_CACHE_DIR=/opt/epidash/kernels
USER 10001
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import os, urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:' + os.environ['PORT'] + '/healthz', timeout=4)"]
CMD ["epidash", "serve"]
