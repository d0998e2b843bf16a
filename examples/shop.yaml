# A list page and a detail page, read by different rules.
#   longline extract examples/pages/shop.html --spec examples/shop.yaml --url https://shop.example/
urls: [https://shop.example/]
follow:
  selector: .product h3 a
  next: a[rel=next]
prepare:
  - remove: .sponsored
extract:
  - match: /books/*
    fields:
      title: { css: h1, required: true }
      published: { xpath: '//dt[.="Published"]/following-sibling::dd[1]', type: date, locale: en-GB }
      pages: { xpath: '//dt[.="Length"]/following-sibling::dd[1]', type: integer }
      description: { css: .description, get: markdown }
  - each: .product
    fields:
      title: h3
      link: { css: h3 a, attr: href, type: url }
      price: { css: [.sale, .price], type: price }
      tags: { css: .tags li, pick: all }
      inStock: { css: button, get: exists }
