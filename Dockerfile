FROM python:3.11-slim

RUN useradd --create-home --uid 1000 lexicode \
    && install -d -o lexicode /var/cache/lexicode /var/lib/lexicode

WORKDIR /usr/src/lexicode
COPY pyproject.toml README.md ./
COPY lexengine lexengine
COPY migrations migrations
COPY service service
COPY worker worker
RUN pip install --no-cache-dir .

USER lexicode
WORKDIR /home/lexicode
# Kernels are compiled at a worker's first start, for the processor that it runs on.
ENV NUMBA_CACHE_DIR=/var/cache/lexicode LEXICODE_DATA_DIR=/var/lib/lexicode
EXPOSE 8000
ENTRYPOINT ["lexicode"]
CMD ["serve", "--host", "0.0.0.0"]
