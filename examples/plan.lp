\ A bakery plans its day: how many trays of bread and of cake?
Maximize
 profit: 5 bread + 6 cake
Subject To
 oven:   2 bread + 3 cake <= 36
 flour:  3 bread +   cake <= 33
 butter: - bread + 3 cake <= 21
 orders:   bread -   cake <= 7
End
