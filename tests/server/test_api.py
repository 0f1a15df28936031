import asyncio
import base64
import io
import re
import socket
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from urllib.parse import unquote

import docx
import openpyxl
import pypdfium2
import pytest
from PIL import Image

from dafnet.document import SUFFIXES
from dafnet.server.store import Store
from dafnet.server.transfer import MEDIA_TYPES
from tests.server.stand_in import DIES, FIGURE, GATED, HANGS, MARKUP, PLAIN, TABLE, box, file_of

pytestmark = pytest.mark.slow
TEXT = f"জল পড়া Tea {MARKUP}"


@pytest.fixture
def client(server):
    with server.client() as client:
        yield client
        for job in client.get("/v1/jobs").json():
            client.delete(f"/v1/jobs/{job['id']}")


@pytest.fixture
def limit(server, monkeypatch):
    service = server.service
    return lambda **limits: monkeypatch.setattr(
        service, "limits", replace(service.limits, **limits)
    )


def send(client, route, data, name="a.png", **query):
    return client.post(f"/v1/{route}", params=query, files={"file": (name, data)})


def start(client, data, **query):
    response = send(client, "jobs", data, **query)
    assert response.status_code == 202
    return response.headers["location"]


def ended(client, url, until):
    return until(lambda: (job := client.get(url).json())["status"] != "reading" and job)


def text_of(response, name):
    file = io.BytesIO(response.content)
    if name == "docx":
        return "".join(docx.Document(file).element.xpath("//w:t/text()"))
    if name == "xlsx":
        return " ".join(
            str(cell) for sheet in openpyxl.load_workbook(file) for cell in sheet.values
        )
    if name == "pdf":
        with pypdfium2.PdfDocument(file) as pdf:
            return pdf[0].get_textpage().get_text_range()
    if name == "epub":
        book = zipfile.ZipFile(file)
        return " ".join(book.read(n).decode() for n in book.namelist() if n.endswith("html"))
    return response.text


def test_the_fixed_routes(client):
    assert client.get("/health").json()["status"] == "ok"
    assert "<title>dafnet</title>" in client.get("/").text
    described = client.get("/openapi.json").json()["paths"]["/v1/read"]["post"]
    assert described["requestBody"]["content"]["multipart/form-data"]["schema"]["required"] == [
        "file"
    ]
    assert set(MEDIA_TYPES) == set(SUFFIXES.values())


def test_a_document_is_read_and_nothing_of_it_stays(client, server, until):
    response = send(client, "read", file_of(PLAIN, PLAIN), "book.tif")
    pages = [(page["source"], page["page"], page["text"]) for page in response.json()["pages"]]
    assert pages == [("book.tif", 1, TEXT), ("book.tif", 2, TEXT)]
    assert text_of(send(client, "read", file_of(PLAIN), format="docx"), "docx").strip() == TEXT
    until(lambda: not server.files())


def test_every_format_has_the_corrections(client, until):
    url = start(client, file_of(TABLE))
    ended(client, url, until)
    row = {"image": "a.png", "words": [{"polygon": box(190, 270), "text": "Coffee"}]}
    assert client.put(f"{url}/pages/1/labels", json=row).status_code == 204
    for name in MEDIA_TYPES:
        text = text_of(client.get(f"{url}/result", params={"format": name}), name)
        assert "Coffee" in text and "Tea" not in text, name
    for body in (
        b"{",
        b"[]",
        b'{"image": "a", "words": [{"polygon": 1}]}',
        b'{"image": "\\ud800"}',
    ):
        assert client.put(f"{url}/pages/1/labels", content=body).status_code == 422
    assert client.put(f"{url}/pages/2/labels", json=row).status_code == 404


def test_markdown_holds_its_figures(client):
    text = send(client, "read", file_of(FIGURE), format="md").text
    (data,) = re.findall(r"^!\[.*\]\(data:image/\w+;base64,(.+)\)$", text, re.MULTILINE)
    assert Image.open(io.BytesIO(base64.b64decode(data))).size == (190, 50)


@pytest.mark.parametrize("route", ["read", "jobs"])
@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "the file is empty"), (b"hello", "not a picture"), (b"%PDF-1.4\n", "damaged|cut short")],
)
def test_a_bad_file_is_refused_with_its_name_and_cause(client, server, route, data, cause):
    response = send(client, route, data, "চিঠি.pdf")
    assert response.status_code == 422
    assert re.match(f"চিঠি.pdf: [^/]*({cause})[^/]*$", response.json()["detail"])
    assert not server.files()


def test_a_wrong_call_is_explained(client):
    picture = {"file": ("a.png", file_of(PLAIN))}
    for response, cause in (
        (send(client, "read", file_of(PLAIN)[:60]), "a.png: .*cut short"),
        (send(client, "read", file_of(PLAIN), format="doc"), "format: .*'docx'"),
        (client.post("/v1/read", content=file_of(PLAIN)), "multipart field `file`"),
        (client.post("/v1/read", files=picture, data={"format": "txt"}), "in the address"),
    ):
        assert response.status_code == 422 and re.search(cause, response.json()["detail"])
    broken = {"content-type": "multipart/form-data; boundary=x"}
    assert client.post("/v1/read", content=b"nonsense", headers=broken).status_code == 400


def test_a_name_stays_text(client):
    body = (
        b'--x\r\nContent-Disposition: form-data; name="file"; filename="%s"\r\n\r\n%s\r\n--x--\r\n'
    )
    name = '../../চিঠি; \\"a\\"\t\u202e%0d%0aX-Own: 1.png'.encode()
    headers = {"content-type": "multipart/form-data; boundary=x"}
    response = client.post(
        "/v1/read?format=txt", content=body % (name, file_of(PLAIN)), headers=headers
    )
    kind, _, encoded = response.headers["content-disposition"].partition("; filename*=utf-8''")
    assert (kind, unquote(encoded)) == ("attachment", 'চিঠি; "a"%0d%0aX-Own: 1.txt')
    assert re.fullmatch(r"[\w%.-]+", encoded) and "x-own" not in response.headers


def test_a_page_that_kills_its_worker_fails_alone(client, server, until):
    loaded = len(list(server.gate.glob("loaded-*")))
    url = start(client, file_of(PLAIN, DIES, PLAIN))
    assert ended(client, url, until)["faults"] == [
        "page 2: the process that read it died, perhaps for want of memory"
    ]
    response = client.get(f"{url}/result")
    assert [page["page"] for page in response.json()["pages"]] == [1, 3]
    assert response.headers["x-dafnet-faults"].startswith("page 2: the process")
    assert len(list(server.gate.glob("loaded-*"))) == loaded + 1


def test_a_page_that_hangs_fails_the_request_unless_a_part_will_do(client, limit):
    send(client, "read", file_of(PLAIN))
    limit(page_seconds=3)
    response = send(client, "read", file_of(HANGS))
    assert response.status_code == 422
    assert response.json()["detail"] == "a.png: it took more than 3 seconds"
    limit(page_seconds=600)
    assert send(client, "read", file_of(PLAIN, DIES), format="txt", partial=True).text.startswith(
        TEXT
    )


def test_one_page_does_not_wait_behind_long_jobs(client, server, until):
    with server.gated(), ThreadPoolExecutor() as pool, server.client() as other:
        urls = [start(client, file_of(*[GATED] * 30)) for _ in range(3)]
        server.await_gate()
        answer = pool.submit(send, other, "read", file_of(PLAIN), format="txt")
        until(lambda: any(r.is_transient and r.pages for _, r in server.service.store.jobs()))
        client.get("/health")
        server.pass_gate()
        assert answer.result(60).text.strip() == TEXT
        assert sum(client.get(url).json()["pages_done"] for url in urls) == 1
        for url in urls:
            client.post(f"{url}/cancel")


def test_a_cancelled_job_keeps_the_pages_that_were_read(client, server):
    with server.gated():
        url = start(client, file_of(PLAIN, GATED, PLAIN))
        server.await_gate()
        assert client.get(f"{url}/result").status_code == 409
        assert client.post(f"{url}/cancel").json()["status"] == "cancelled"
    send(client, "read", file_of(PLAIN))
    assert len(client.get(f"{url}/result").json()["pages"]) == 1


def test_a_client_that_leaves_is_not_read_for(client, server, until):
    request = client.build_request("POST", "/v1/read", files={"file": file_of(GATED, GATED)})
    head = "".join(f"{name}: {value}\r\n" for name, value in request.headers.items())
    with server.gated():
        with socket.create_connection((request.url.host, request.url.port)) as connection:
            connection.sendall(f"POST /v1/read HTTP/1.1\r\n{head}\r\n".encode() + request.read())
            server.await_gate()
        until(lambda: not server.files())


def test_limits(client, server, limit):
    limit(upload_megabytes=1, pages=3, direct_pages=2, queue=1)
    chunks = iter(
        [b'--x\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n', bytes(2**21)]
    )
    headers = {"content-type": "multipart/form-data; boundary=x"}
    for response, cause in (
        (send(client, "jobs", bytes(2**21)), "limit of 1 MB"),
        (client.post("/v1/jobs", content=chunks, headers=headers), "limit of 1 MB"),
        (send(client, "jobs", file_of(*[PLAIN] * 4)), "4 pages are over the limit of 3"),
        (send(client, "read", file_of(*[PLAIN] * 3)), "use /v1/jobs"),
    ):
        assert response.status_code == 413 and cause in response.json()["detail"]
    assert not server.files()
    with server.gated():
        start(client, file_of(GATED))
        response = send(client, "read", file_of(PLAIN))
    assert response.status_code == 503 and "retry-after" in response.headers


def test_a_job_expires_unless_it_is_kept(client, server, limit, until):
    brief, kept = start(client, file_of(PLAIN)), start(client, file_of(PLAIN), keep=True)
    assert ended(client, brief, until)["expires"] and not ended(client, kept, until)["expires"]
    limit(job_hours=1e-9)
    assert [client.get(url).status_code for url in (brief, kept)] == [404, 200]
    (own := server.data / "trash/letters").mkdir()
    asyncio.run(server.service.sweep())
    own.rmdir()
    assert len(list(server.service.store.jobs())) == 1
    client.delete(kept)
    assert not server.files()


def test_a_job_is_its_client_s_alone(client, server, until):
    job = send(client, "jobs", file_of(PLAIN), keep=True).json()
    ended(client, url := f"/v1/jobs/{job['id']}", until)
    calls = [("GET", path) for path in ("", "/result", "/input", "/pages", "/pages/1/picture")]
    calls += [("POST", "/cancel"), ("PUT", "/pages/1/labels"), ("DELETE", "")]
    for headers in ({}, {"X-Client-Key": "another key, long enough"}):
        with server.client(**headers) as other:
            assert other.get("/v1/jobs").json() == []
            assert {other.request(verb, url + path).status_code for verb, path in calls} == {404}
    with server.client(**{"X-Client-Key": job["key"]}) as owner:
        assert {owner.get(url + path).status_code for _, path in calls[:5]} == {200}
    assert client.get(url, headers={"X-Client-Key": "short"}).status_code == 400


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "dafnet.example"},
        {"Host": "localhost.example"},
        {"Origin": "http://dafnet.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_other_sites_and_names_are_refused(client, headers):
    assert client.get("/v1/jobs", headers=headers).status_code == 403
    assert (
        client.post("/v1/read", files={"file": file_of(PLAIN)}, headers=headers).status_code == 403
    )


def test_a_link_from_elsewhere_opens_the_page_and_a_frame_does_not(client):
    for destination, status in (("document", 200), ("iframe", 403)):
        headers = {
            "Sec-Fetch-Site": "cross-site",
            "Sec-Fetch-Dest": destination,
            "Host": "localhost:1",
        }
        assert client.get("/", headers=headers).status_code == status


def test_a_token_is_asked_for_under_any_name(locked_server):
    with locked_server.client(Host="scans.example") as client:
        statuses = [
            client.get(path).status_code for path in ("/", "/v1/jobs", "/openapi.json", "/health")
        ]
        assert statuses == [401, 401, 401, 200] and not client.cookies
        for token, status in (("wrong", 401), ("secret", 200)):
            assert (
                client.get("/v1/jobs", headers={"Authorization": f"Bearer {token}"}).status_code
                == status
            )


def test_a_restarted_server_goes_on_and_removes_what_a_request_left(client, server, until):
    with server.gated():
        url = start(client, file_of(PLAIN, GATED, PLAIN))
        server.await_gate()
        left = server.service.store.create("key", "a.png", "auto", False)
        with closing(Store(server.data)) as second:
            assert second.adopt() == [] and left.folder.exists()
        server.close()
    server.start()
    job = ended(client, url, until)
    assert (job["status"], job["pages_done"], job["faults"]) == ("done", 3, [])
    assert not left.folder.exists()
