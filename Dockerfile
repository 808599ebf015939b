FROM golang:1.26-alpine AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=dev
RUN scripts/build /out "$VERSION"

FROM alpine:3.22
# Without it, zones come from the copy in the programs, which is only as new as the Go release.
RUN apk add --no-cache tzdata
COPY --from=build /out/ /usr/local/bin/
USER 10001:10001
EXPOSE 8377
CMD ["takt-daemon"]
