# Both images copy from target/dist, so run `make images`, or `make dist` before building by hand.
ARG JRE=eclipse-temurin:25-jre

FROM ${JRE} AS node
COPY target/dist/lib/node /opt/slotwright/lib/node
COPY target/dist/bin/slotwright-node target/dist/bin/find-java.sh target/dist/bin/node-*.sh /opt/slotwright/bin/
ENV PATH=/opt/slotwright/bin:$PATH
RUN slotwright-node --prepare
# /tmp is writable for any user id. The operator mounts a volume at /data and passes --dir.
WORKDIR /tmp
USER 10001:10001
EXPOSE 6379 16379
ENTRYPOINT ["slotwright-node"]

FROM ${JRE} AS operator
COPY target/dist/lib/operator /opt/slotwright/lib/operator
COPY target/dist/bin/slotwright target/dist/bin/find-java.sh /opt/slotwright/bin/
ENV PATH=/opt/slotwright/bin:$PATH
USER 10001:10001
EXPOSE 8080
ENTRYPOINT ["slotwright"]
CMD ["operator"]
