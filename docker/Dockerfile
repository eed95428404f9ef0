# Build from the top of the checkout: docker build -f docker/Dockerfile -t wavebound .
# All nodes of a Ray cluster must agree on Python down to the patch, so use one image for all.
FROM python:3.11.7-slim-bookworm

ENV PIP_NO_CACHE_DIR=1 \
    PIP_DISABLE_PIP_VERSION_CHECK=1 \
    RAY_USAGE_STATS_ENABLED=0 \
    RAY_USAGE_STATS_REPORT_URL="" \
    RAY_AUTH_MODE=token \
    WAVEBOUND_CACHE_DIR=/var/cache/wavebound

COPY docker/requirements.txt /tmp/requirements.txt
RUN pip install --requirement /tmp/requirements.txt

COPY pyproject.toml README.md /tmp/wavebound/
COPY inputs /tmp/wavebound/inputs
COPY channel /tmp/wavebound/channel
COPY solvers /tmp/wavebound/solvers
COPY runner /tmp/wavebound/runner
COPY jobs /tmp/wavebound/jobs
RUN pip install --no-deps /tmp/wavebound \
    && useradd --create-home --uid 1000 wavebound \
    && install --directory --owner wavebound /results /var/cache/wavebound

USER 1000
WORKDIR /home/wavebound

# With the first file, a Ray head does not probe for cloud metadata services.
# Kernels are compiled for the building machine's processor; another kind compiles its own once.
RUN echo '{}' > ray_bootstrap_config.yaml && wavebound compile

CMD ["wavebound", "--help"]
