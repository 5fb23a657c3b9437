FROM python:3.11-slim

COPY . /src
RUN pip install --no-cache-dir /src \
    && rm -r /src \
    && useradd --create-home --uid 1000 lwspectra \
    && install -d -o lwspectra -g lwspectra /data

USER lwspectra
WORKDIR /data
ENV LWSPECTRA_DATA=/data NUMBA_CACHE_DIR=/home/lwspectra/numba PYTHONUNBUFFERED=1

# Compiled once here, not at the start of every container.
RUN python -c "import lwcore; lwcore.warm_up()"

EXPOSE 8000
CMD ["lwspectra", "serve", "--host", "0.0.0.0"]
