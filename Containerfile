# podman build -t rodfsi .    docs/install.md has the commands for Docker and Apptainer.
ARG BASE=debian:12

FROM ${BASE} AS build
COPY . /rodfsi
RUN cd /rodfsi && ./dev package

FROM ${BASE}
COPY --from=build /rodfsi/build/rodfsi_*.deb /tmp/
RUN apt-get update && apt-get install -y --no-install-recommends /tmp/rodfsi_*.deb \
    && rm -rf /tmp/rodfsi_*.deb /var/lib/apt/lists/*
WORKDIR /work
ENTRYPOINT ["rodfsi"]
