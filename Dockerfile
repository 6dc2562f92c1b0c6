# The image is the four static programs and nothing else, so building it pulls nothing.
# Build them first:
#
#   CGO_ENABLED=0 GOOS=linux go build -o bin/ ./cmd/...
#
# For a public S3 endpoint or a TLS broker, mount the host's /etc/ssl/certs.
FROM scratch

COPY bin/ozonemap bin/ingest bin/fitworker bin/krigeworker /bin/

# There is no shell to make folders with. A volume takes its owner from the folder that it covers.
COPY --chown=65532:65532 docker/empty /store
COPY --chown=65532:65532 docker/empty /broker
COPY --chown=65532:65532 docker/empty /secrets
COPY --chown=65532:65532 docker/empty /scratch
COPY pipelines /pipelines

ENV PATH=/bin TMPDIR=/scratch OZONEMAP_STORE=/store
USER 65532:65532
CMD ["ozonemap", "--help"]
