# The image, built from source on any system that has Docker. In the repository's root:
#
#   docker build -f deploy/Dockerfile -t NAME .
#
# On Linux `launcher image` makes the same image from the installed launcher, with no registry.

# Any Linux image with cargo, a linker and ldd will do.
ARG BUILDER=rust:1-slim-bookworm

FROM ${BUILDER} AS builder
WORKDIR /spanlab
COPY . .
RUN cargo build --release --locked --package spanlab
RUN target/release/launcher container root /image

FROM scratch
COPY --from=builder /image /
ENV LD_LIBRARY_PATH=/lib RES_OPTIONS="timeout:1 attempts:1"
USER 65534:65534
ENTRYPOINT ["/launcher"]
