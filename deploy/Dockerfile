# root/ is made by "./dev image" (and by "./dev demo"): the installed tree and the libraries it links.
FROM scratch
COPY root/ /
WORKDIR /opt/devsbus/share/devsbus/examples
ENTRYPOINT ["/opt/devsbus/bin/devsbus"]
