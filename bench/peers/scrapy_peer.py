"""Scrapy, stock or tuned. See index.js for what it reads and prints."""
import json
import re
import sys
from urllib.parse import urljoin, urlsplit

import lxml.etree
import scrapy
from scrapy.crawler import CrawlerProcess
from scrapy.linkextractors import LinkExtractor
from scrapy.spiders import CrawlSpider, Rule

with open(sys.argv[1]) as file:
    work = json.load(file)
rows = []
hosts = {urlsplit(seed).netloc for seed in work["seeds"]}


class Stock(CrawlSpider):
    """As the tutorial writes it."""

    name = "stock"
    rules = [Rule(LinkExtractor(allow=work["linkPattern"]), callback="read", follow=True, process_links="on_site")]

    async def start(self):
        for seed in work["seeds"]:
            yield scrapy.Request(seed)

    def on_site(self, links):
        return [link for link in links if urlsplit(link.url).netloc in hosts]

    def parse_start_url(self, response):
        self.read(response)

    def read(self, response):
        headings = response.css("h1, h2, h3").xpath("string()").getall()
        rows.append({"url": response.url, "title": response.css("title::text").get(), "headings": headings})


class Tuned(scrapy.Spider):
    """Raw lxml, each link resolved once for each folder, and a seen set of its own."""

    name = "tuned"
    seen = set(work["seeds"])
    resolved = set()
    wanted = re.compile(work["linkPattern"])
    parser = lxml.etree.HTMLParser(encoding="utf-8")
    hrefs = lxml.etree.XPath("//a/@href", smart_strings=False)

    async def start(self):
        for seed in work["seeds"]:
            yield scrapy.Request(seed, dont_filter=True)

    def parse(self, response):
        tree = lxml.etree.fromstring(response.body, self.parser)
        headings = ["".join(node.itertext()) for node in tree.iter("h1", "h2", "h3")]
        rows.append({"url": response.url, "title": tree.findtext(".//title"), "headings": headings})
        folder = response.url.rpartition("/")[0]
        for href in {href.partition("#")[0] for href in self.hrefs(tree)}:
            if not href or (folder, href) in self.resolved:
                continue
            self.resolved.add((folder, href))
            url = urljoin(response.url, href)
            if url not in self.seen:
                self.seen.add(url)
                if self.wanted.search(url) and urlsplit(url).netloc in hosts:
                    yield scrapy.Request(url, dont_filter=True)


def tuned_settings():
    """Nothing that the crawl does not need."""
    unneeded = "COOKIES RETRY METAREFRESH REFERER HTTPPROXY MEMUSAGE REMOTE_CONTROL".split()
    settings = {
        **{f"{name}_ENABLED": False for name in unneeded},
        "ASYNCIO_EVENT_LOOP": "uvloop.Loop",
        "DOWNLOADER_STATS": False,
        "LOG_LEVEL": "ERROR",
        "SPIDER_MIDDLEWARES": {
            "scrapy.spidermiddlewares.depth.DepthMiddleware": None,
            "scrapy.spidermiddlewares.urllength.UrlLengthMiddleware": None,
        },
        "DOWNLOADER_MIDDLEWARES": {
            "scrapy.downloadermiddlewares.offsite.OffsiteMiddleware": None,
            "scrapy.downloadermiddlewares.httpauth.HttpAuthMiddleware": None,
        },
    }
    if len(hosts) == 1:
        settings.update(ROBOTSTXT_OBEY=False, SCHEDULER_PRIORITY_QUEUE="scrapy.pqueues.ScrapyPriorityQueue")
    return settings


is_tuned = sys.argv[2] == "tuned"
process = CrawlerProcess(
    {
        "LOG_ENABLED": False,
        "TELNETCONSOLE_ENABLED": False,
        "ROBOTSTXT_OBEY": True,
        "CONCURRENT_REQUESTS": work["concurrency"],
        "CONCURRENT_REQUESTS_PER_DOMAIN": work["hostConcurrency"],
        "DOWNLOAD_DELAY": work["delayMs"] / 1000,
        "RANDOMIZE_DOWNLOAD_DELAY": False,
        **(tuned_settings() if is_tuned else {}),
    }
)
process.crawl(Tuned if is_tuned else Stock)
print("begin", flush=True)
process.start()
with open(work["out"], "w") as file:
    file.write("\n".join(json.dumps(row) for row in rows))
print("end", flush=True)
sys.stdin.read()
