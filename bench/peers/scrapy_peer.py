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

    def start_requests(self):
        return (scrapy.Request(seed) for seed in work["seeds"])

    def on_site(self, links):
        return [link for link in links if urlsplit(link.url).netloc in hosts]

    def parse_start_url(self, response):
        self.read(response)

    def read(self, response):
        headings = response.css("h1, h2, h3").xpath("string()").getall()
        rows.append({"url": response.url, "title": response.css("title::text").get(), "headings": headings})


class Tuned(scrapy.Spider):
    """Raw lxml, and a seen set of its own, so that no Request is made for a known link."""

    name = "tuned"
    seen = set(work["seeds"])
    wanted = re.compile(work["linkPattern"])
    parser = lxml.etree.HTMLParser(encoding="utf-8")
    hrefs = lxml.etree.XPath("//a/@href", smart_strings=False)

    def start_requests(self):
        return (scrapy.Request(seed, dont_filter=True) for seed in work["seeds"])

    def parse(self, response):
        tree = lxml.etree.fromstring(response.body, self.parser)
        headings = ["".join(node.itertext()) for node in tree.iter("h1", "h2", "h3")]
        rows.append({"url": response.url, "title": tree.findtext(".//title"), "headings": headings})
        for href in {href.partition("#")[0] for href in self.hrefs(tree)}:
            url = urljoin(response.url, href)
            if url not in self.seen:
                self.seen.add(url)
                if self.wanted.search(url) and urlsplit(url).netloc in hosts:
                    yield scrapy.Request(url, dont_filter=True)


process = CrawlerProcess(
    {
        "LOG_ENABLED": False,
        "TELNETCONSOLE_ENABLED": False,
        "REQUEST_FINGERPRINTER_IMPLEMENTATION": "2.7",
        "ROBOTSTXT_OBEY": True,
        "CONCURRENT_REQUESTS": work["concurrency"],
        "CONCURRENT_REQUESTS_PER_DOMAIN": work["hostConcurrency"],
        "DOWNLOAD_DELAY": work["delayMs"] / 1000,
        "RANDOMIZE_DOWNLOAD_DELAY": False,
    }
)
process.crawl(Tuned if sys.argv[2] == "tuned" else Stock)
print("begin", flush=True)
process.start()
with open(work["out"], "w") as file:
    file.write("\n".join(json.dumps(row) for row in rows))
print("end", flush=True)
sys.stdin.read()
