"""Designs the vertical profile of a gravity railway.

After Masahiko Aki, Yuya Otowa, Yoshihiro Suda, Daisuke Yamaguchi, Takayuki Hirasawa and Hisanori
Omote, "Study on Vertical Curve Design in Energy Saving Urban Transportation System".
"""
