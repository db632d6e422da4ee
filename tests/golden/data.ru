# The data of every case. The graph `lab` is planar, and its times are ticks.
INSERT DATA {
  ex:ann a ex:Person ; ex:name "Ann" ; ex:age 34 ; ex:weight 65 kg ; ex:score 1.5 ;
    ex:born "1990-05-17"^^xsd:date .
  ex:bob a ex:Person ; ex:name "Bob"@en ; ex:age 27 ; ex:weight 82 kg ; ex:score 2.25 ;
    ex:born "1997-11-02"^^xsd:date .
  ex:cy a ex:Person ; ex:name "Cy" ; ex:age 61 ; ex:weight 58000 g ; ex:score 0.25 .
  ex:dee a ex:Person ; ex:name "Dee" .

  ex:ann ex:parent ex:cy . ex:bob ex:parent ex:cy . ex:dee ex:parent ex:ann .

  ex:ann 0.8/ex:knows ex:bob . ex:bob 0.5/ex:knows ex:cy . ex:cy 0.9/ex:knows ex:ann .
  ex:ann ex:knows ex:dee .

  ex:ann ex:livesIn ex:oslo "POINT(10.75 59.91)" "2001/2003" .
  ex:ann ex:livesIn ex:oslo "POINT(10.75 59.91)" "2015/2019" .
  ex:ann ex:livesIn ex:rome "POINT(12.5 41.9)" "2020/.." .
  ex:bob 0.6/ex:livesIn ex:oslo "POINT(10.75 59.91)" "2018/2021" .
  ex:cy ex:livesIn ex:bergen "POINT(5.32 60.39)" "1990/2014" .

  GRAPH regions {
    ex:north geo:hasGeometry ex:triangle .
    ex:triangle geo:asWKT "POLYGON((0 55, 20 55, 10 75, 0 55))"^^geo:wktLiteral .
    ex:drammen ex:hosts ex:fair "POINT(10.2 59.74)" .
  }
  GRAPH films {
    ex:heat 0.9/a ex:Thriller . ex:heat 0.5/a ex:Good .
    ex:rope 0.6/a ex:Thriller . ex:rope 0.8/a ex:Good .
  }
  GRAPH lab {
    ex:robot ex:at ex:dock "POINT(0 0)" "0t/4t" .
    ex:robot ex:at ex:bench "POINT(3 4)" "5t/9t" .
  }
}
