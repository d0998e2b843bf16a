# XML with namespaces. The path in `each` is simple, so a file of any size is streamed.
#   longline extract examples/pages/catalogue.xml --spec examples/catalogue.yaml --format csv
urls: [https://shop.example/catalogue.xml]
xml:
  namespaces:
    trade: https://shop.example/ns/trade
extract:
  each: /catalogue/shelf/book
  fields:
    id: '@id'
    shelf: ../@name
    title: title
    price: { xpath: trade:price, type: price, locale: de }
