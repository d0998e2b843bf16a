# Watches the prices of shop.mjs. See docs/schedules.md.
name: prices
urls: [http://127.0.0.1:8123/]
follow:
  include: [/products/*]
extract:
  - match: /products/*
    fields:
      name: h1
      price: { css: .price, type: number, required: true }
webhook:
  url: http://127.0.0.1:8123/hook
