FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/batchwright \
    && /opt/batchwright/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home batchwright \
    && install -d -o batchwright -g batchwright /var/cache/batchwright
COPY --from=build /opt/batchwright /opt/batchwright
ENV PATH=/opt/batchwright/bin:$PATH BATCHWRIGHT_CACHE_DIR=/var/cache/batchwright PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/batchwright
EXPOSE 8000
CMD ["batchwright", "run", "api"]
