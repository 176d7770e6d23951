FROM python:3.12-slim
WORKDIR /app
COPY requirements.txt .
RUN pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps . && useradd --create-home tpc
USER tpc
ENV STREAMLIT_SERVER_HEADLESS=true STREAMLIT_SERVER_PORT=8501 STREAMLIT_SERVER_BASE_URL_PATH=""
EXPOSE 8501
# Unknown paths answer 200 too, so the body is checked.
HEALTHCHECK --start-period=20s CMD ["python", "-c", "import os, posixpath, urllib.request as web; path = posixpath.join('/', os.environ['STREAMLIT_SERVER_BASE_URL_PATH'], '_stcore/health'); assert web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:' + os.environ['STREAMLIT_SERVER_PORT'] + path, timeout=5).read() == b'ok'"]
CMD ["tpc", "serve", "--host", "0.0.0.0"]
