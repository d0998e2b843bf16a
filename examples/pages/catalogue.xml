<?xml version="1.0" encoding="UTF-8"?>
<catalogue xmlns:t="https://shop.example/ns/trade">
  <shelf name="Sea">
    <book id="b1"><title>A Year of Tides</title><t:price>21,50 €</t:price></book>
    <book id="b2"><title><![CDATA[Knots & Splices]]></title><t:price>1.400 €</t:price></book>
  </shelf>
</catalogue>
