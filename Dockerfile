FROM python:3.11-slim-bookworm

# Chromium draws the PNG, SVG and PDF exports, and Liberation has the letter widths that the charts are laid out for.
# Noto draws Chinese, Japanese and Korean names. Tini reaps the processes that Chromium leaves after each export.
RUN apt-get update \
    && apt-get install -y --no-install-recommends chromium fonts-dejavu-core fonts-liberation fonts-noto-cjk tini \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 1000 analyst

WORKDIR /src
COPY requirements.txt ./
RUN pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps .

USER 1000
WORKDIR /home/analyst
EXPOSE 8501
# Under a base path, the health address moves there too.
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import os, urllib.request as r; base = os.environ.get('STREAMLIT_SERVER_BASE_URL_PATH', '').strip('/'); r.build_opener(r.ProxyHandler({})).open(f'http://127.0.0.1:8501/{base}'.rstrip('/') + '/_stcore/health', timeout=4)"]

# Inside a container the dashboard must listen on every interface. The port that is published decides who reaches it.
ENTRYPOINT ["tini", "--", "eigenbreak"]
CMD ["app", "--host", "0.0.0.0", "--port", "8501"]
