# docker build -t dafnet . && docker run -p 127.0.0.1:8000:8000 -e DAFNET_TOKEN -v dafnet:/data dafnet
FROM python:3.11-slim
RUN --mount=target=/source,rw pip install --no-cache-dir "/source[serve]"
RUN useradd --create-home dafnet && install -d -o dafnet -m 700 /data
USER dafnet
VOLUME /data
EXPOSE 8000
HEALTHCHECK CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health')"]
ENTRYPOINT ["dafnet", "serve", "--host", "0.0.0.0", "--data", "/data"]
